/** Geometry, steering vectors, the sector subspace and an array's description. */
@NullMarked
package io.locsme.array;

import org.jspecify.annotations.NullMarked;
