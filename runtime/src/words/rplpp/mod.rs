//! The words of RPL++.
