/** Measures this machine. Internal. */
@NullMarked
package io.locsme.bench;

import org.jspecify.annotations.NullMarked;
