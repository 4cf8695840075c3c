//! Twelf's metatheorem checks: modes, worlds, termination and coverage.
