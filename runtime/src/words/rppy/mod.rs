//! The words of RPPy.
