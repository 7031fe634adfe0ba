/** Complex vectors and matrices. Internal. */
@NullMarked
package io.locsme.linalg;

import org.jspecify.annotations.NullMarked;
