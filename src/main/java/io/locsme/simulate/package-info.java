/** Scenes with known truth. */
@NullMarked
package io.locsme.simulate;

import org.jspecify.annotations.NullMarked;
