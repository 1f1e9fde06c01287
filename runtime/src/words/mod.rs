//! The words of each language.

pub mod codswallop;

pub mod newrpl;

pub mod rplpp;

pub mod rpn;

pub mod rppy;

pub mod scope;

pub mod support;
