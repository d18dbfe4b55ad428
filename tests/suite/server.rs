//! `--serve`, as a client in any language sees it. The Python package has the tests that need timing and signals.

use crate::support::Folder;
use serde_json::{Value, json};

fn served(requests: &[&str]) -> Vec<Value> {
    let ran = Folder::new().pipe(&["--serve"], &requests.join("\n"));
    assert_eq!((ran.status, &ran.errors[..]), (0, ""));
    ran.output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_query_gives_its_answers_on_request() {
    let replies = served(&[
        r#"{"id":1,"do":"query","text":"member(X, L), write(X)","bindings":{"L":[1,{"set":["b","a"]},3]}}"#,
        r#"{"id":2,"do":"query","text":"read(X)"}"#,
        r#"{"id":3,"do":"next","query":1}"#,
        r#"{"id":4,"do":"close","query":1}"#,
    ]);
    let answer = |value: Value| json!({"bindings": {"X": value}, "constraints": []});
    let first = [json!({"output": "1"}), answer(json!(1)), json!({"id": 1, "more": true})];
    let inner = [answer(json!("end_of_file")), json!({"id": 2, "more": false})];
    let second =
        [json!({"output": "{a,b}"}), answer(json!({"set": ["a", "b"]})), json!({"id": 3, "more": true})];
    assert_eq!(replies, [&first[..], &inner, &second, &[json!({"id": 4, "done": true})]].concat());
}

#[test]
fn a_bad_request_gets_an_error_and_the_next_is_met() {
    let deep = "[".repeat(100_000);
    for (request, words) in [
        ("nonsense", "not JSON"),
        (&deep, "nested"),
        ("[]", "needs the string \"do\""),
        (r#"{"do":"dance"}"#, "none of"),
        (r#"{"do":"next","query":7}"#, "not open"),
        (r#"{"do":"query","text":"X = ("}"#, "syntax error"),
        (r#"{"do":"query","text":"X = 1","bindings":{"X":null}}"#, "no term"),
        (r#"{"do":"query","text":"true","timeout":-1}"#, "positive number"),
        (r#"{"do":"query","text":"repeat, fail","timeout":0.05}"#, "timeout"),
        (r#"{"do":"consult","file":"absent"}"#, "does not exist"),
    ] {
        let replies = served(&[request, r#"{"id":2,"do":"query","text":"fail"}"#]);
        assert!(replies[0]["error"]["message"].as_str().unwrap().contains(words), "{replies:?}");
        assert_eq!(replies[1..], [json!({"id": 2, "more": false})]);
    }
}
