/** The command-line tool: one class a command. Internal. */
@NullMarked
package io.locsme.cli;

import org.jspecify.annotations.NullMarked;
