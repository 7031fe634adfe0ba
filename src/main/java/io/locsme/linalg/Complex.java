package io.locsme.linalg;

/** A complex scalar. Internal. */
public record Complex(double re, double im) {
  public static final Complex ZERO = new Complex(0, 0);

  /** exp(j·radians). StrictMath gives the same bits on every machine. */
  public static Complex phasor(double radians) {
    return new Complex(StrictMath.cos(radians), StrictMath.sin(radians));
  }

  public double power() {
    return re * re + im * im;
  }

  public double angle() {
    return StrictMath.atan2(im, re);
  }

  public Complex conjugate() {
    return new Complex(re, -im);
  }

  public Complex plus(Complex other) {
    return new Complex(re + other.re, im + other.im);
  }

  public Complex minus(Complex other) {
    return new Complex(re - other.re, im - other.im);
  }

  public Complex inverse() {
    return conjugate().times(1 / power());
  }

  public Complex times(double factor) {
    return new Complex(re * factor, im * factor);
  }

  public Complex times(Complex other) {
    return new Complex(re * other.re - im * other.im, re * other.im + im * other.re);
  }
}
