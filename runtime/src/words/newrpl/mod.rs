//! The words of newRPL.
