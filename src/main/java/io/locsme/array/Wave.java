package io.locsme.array;

/**
 * A direction that was fitted to data. Internal.
 *
 * @param vector its steering vector, of unit length
 * @param misfit the share of that vector's energy that the data do not explain
 */
public record Wave(Direction direction, double[] vector, double misfit) {}
