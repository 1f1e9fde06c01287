//! The functions that Python takes from the C library. Rust's own can differ in the last digit.

unsafe extern "C" {
    pub(crate) safe fn acosh(x: f64) -> f64;
    pub(crate) safe fn asinh(x: f64) -> f64;
    pub(crate) safe fn atanh(x: f64) -> f64;
    // Rust's own support library defines the plain name.
    #[cfg_attr(target_env = "gnu", link_name = "cbrtf64")]
    pub(crate) safe fn cbrt(x: f64) -> f64;
    pub(crate) safe fn erf(x: f64) -> f64;
    pub(crate) safe fn erfc(x: f64) -> f64;
}
