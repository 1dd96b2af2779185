//! `fa search`, against GNU grep and against definitions.
