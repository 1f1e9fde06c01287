//! The words of Codswallop RPL.
