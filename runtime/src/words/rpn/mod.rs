//! The words of rpn.
