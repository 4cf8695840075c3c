//! Loads and checks LF and Twelf files, and words the messages.
