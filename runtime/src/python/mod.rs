//! Values as CPython 3.11 treats them, and a subset of the language.
