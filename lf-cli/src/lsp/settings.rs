//! The settings, which are the flags of `lf check` in camel case: `{"unsafe": true, "maxWork": "2G"}`.

use clap::Parser;
use lf_driver::Options;
use serde_json::{Map, Value};

#[derive(Parser)]
#[command(no_binary_name = true, args_override_self = true, disable_help_flag = true)]
struct Settings {
    #[command(flatten)]
    arguments: super::Arguments,
}

/// The options of the command line, overridden by the settings.
pub fn options(settings: &Map<String, Value>) -> Result<Options, String> {
    let mut flags: Vec<_> = std::env::args_os().skip(2).collect();
    for (key, value) in settings {
        let kebab = |c: char| if c.is_ascii_uppercase() { format!("-{}", c.to_ascii_lowercase()) } else { c.into() };
        let flag = format!("--{}", key.chars().map(kebab).collect::<String>());
        let word = match value {
            Value::Null => continue,
            Value::Bool(_) => flag,
            Value::String(text) => format!("{flag}={text}"),
            other => format!("{flag}={other}"),
        };
        if let Err(error) = Settings::try_parse_from([&word]) {
            let reason = error.to_string();
            let reason = reason.lines().next().unwrap_or_default().trim_start_matches("error: ");
            return Err(format!("the setting `{key}` is wrong, so none has changed: {reason}"));
        }
        flags.retain(|flag| *flag != *word);
        flags.extend((*value != false).then(|| word.into()));
    }
    Settings::try_parse_from(flags)
        .map(|settings| settings.arguments.options.options())
        .map_err(|error| error.to_string())
}
