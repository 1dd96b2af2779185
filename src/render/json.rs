//! Values as JSON, for `--json`.

use crate::automata::Limited;
use crate::eval::huge;
use crate::eval::show::Printer;
use crate::eval::value::Value;
use crate::formats::json::{array, string, write};
use crate::syntax::print::regex_text;

pub fn value(value: &Value, printer: Printer<'_>) -> Limited<String> {
    printer.budget.spend(16)?;
    let all = |items: &[Value]| {
        items.iter().map(|item| self::value(item, printer)).collect::<Limited<Vec<_>>>()
    };
    Ok(match value {
        Value::Nothing | Value::None => "null".into(),
        Value::Bool(_) | Value::Int(_) => printer.show(value)?,
        Value::Text(text) => string(text),
        Value::Tuple(items) | Value::List(items) | Value::Set(items, _) => array(all(items)?),
        Value::Map(items) => {
            let written = all(items)?;
            let pairs = written.as_chunks::<2>().0;
            // Only texts can be the keys of an object; any other map is a list of pairs.
            if items.entries().iter().all(|[key, _]| matches!(key, Value::Text(_))) {
                format!(
                    "{{{}}}",
                    pairs.iter().map(|pair| pair.join(":")).collect::<Vec<_>>().join(",")
                )
            } else {
                array(pairs.iter().map(array))
            }
        }
        Value::Regex(value) => {
            tagged("regex", &regex_text(&value.regex, printer.sigma, printer.budget)?)
        }
        Value::Automaton(automaton) => huge::on(automaton, printer.budget, write)?,
        Value::Verdict(verdict) => format!(
            r#"{{"type":"verdict","holds":{},"exact":{},"text":{}}}"#,
            verdict.holds,
            verdict.is_exact,
            string(&printer.show(value)?)
        ),
        Value::Document(_) => tagged("document", &printer.show(value)?),
        Value::Closure(_) | Value::Builtin(_) => tagged("function", &printer.show(value)?),
    })
}

pub fn tagged(kind: &str, text: &str) -> String {
    format!(r#"{{"type":"{kind}","text":{}}}"#, string(text))
}
