//! The text of exports in this language.
