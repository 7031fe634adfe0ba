/**
 * What the report and the live page share: what is kept of each stream's statuses, and the one
 * front end that draws it. Internal.
 */
@NullMarked
package io.locsme.page;

import org.jspecify.annotations.NullMarked;
