//! Bad messages, and requests in half-typed code.

use super::*;

#[test]
fn bad_messages_get_errors_and_the_server_lives_on() {
    let mut editor = Editor::open("dossier été/a b.frag", &solid(RED), &[]);
    let client = &mut editor.client;
    let expect_error = |client: &mut Client, code: i64| {
        client.wait_for(|message| message["error"]["code"] == code)
    };
    client.send("{ not JSON");
    expect_error(client, -32700);
    client.send_bytes(b"Nonsense: \xff\r\n\r\n");
    expect_error(client, -32700);
    client.send(r#"{ "id": 77, "method": 5 }"#);
    assert_eq!(expect_error(client, -32600)["id"], 77);
    let unknown = client.request("no/suchThing", json!({}));
    assert_eq!(unknown.unwrap_err()["code"], -32601);
    let misshapen = client.request("textDocument/hover", json!({ "position": 3 }));
    assert_eq!(misshapen.unwrap_err()["code"], -32602);
    client.notify("textDocument/didChange", json!([]));

    let far = json!({ "line": 99, "character": 99 });
    let mut hover = |uri: &str| client.ask("hover", uri, far.clone(), json!({}));
    assert_eq!(hover(&editor.uri), Ok(Value::Null));
    assert!(hover("file:///not-open.frag").is_err());
    let untitled = client.open("untitled:Untitled-1", &shader("nothing"));
    assert!(summaries(&untitled)[0].contains("`nothing`"));
    assert!(editor.retype(&"// Padding.\n".repeat(3 << 19))[0].contains("limit"));
    assert!(editor.ask("completion", "Padding", json!({})).is_ok());
    assert_eq!(editor.retype(&solid(RED)), [] as [&str; 0]);

    editor.client.request("shutdown", Value::Null).unwrap();
    editor.client.notify("exit", Value::Null);
    assert_eq!(editor.client.server.exit_status(), Some(0));
}

#[test]
fn every_request_is_answered_at_every_place_of_every_prefix() {
    let methods =
        "hover completion signatureHelp definition references rename documentSymbol documentColor";
    let mut editor = shader_with_library();
    for end in (0..SHADER.len()).step_by(7) {
        editor.retype(&SHADER[..end]);
        for back in [0, 3] {
            let at = position_of(&format!("{}|", &SHADER[..end.saturating_sub(back)]), "|");
            for method in methods.split(' ') {
                let context = json!({ "includeDeclaration": false, "triggerKind": 1 });
                let more = json!({ "newName": "fresh", "context": context });
                if let Err(error) = editor.client.ask(method, &editor.uri, at.clone(), more) {
                    let is_refusal = method == "rename" && error["code"] == -32803;
                    assert!(is_refusal, "{method} after {end} bytes");
                }
            }
        }
    }
}
