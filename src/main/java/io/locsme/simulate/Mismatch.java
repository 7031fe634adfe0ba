package io.locsme.simulate;

import java.util.Locale;

/** How the wanted source differs from a plane wave from the sector's centre. */
public enum Mismatch {
  /** It is up to 4° off. */
  LOOK,
  /** Four scattered paths add to the direct one, with fixed phases. */
  COHERENT,
  /** Five paths carry independent signals. */
  INCOHERENT,
  /** It is up to 4° off, and each sensor has errors of 5 % in gain and 5° in phase. */
  UNCALIBRATED;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
