/** The report, the figures, and the survey of a capture. Internal. */
@NullMarked
package io.locsme.report;

import org.jspecify.annotations.NullMarked;
