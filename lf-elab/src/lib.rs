//! Name resolution and Twelf-style term reconstruction for LF.
