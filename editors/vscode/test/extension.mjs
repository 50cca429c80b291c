// Runs the extension against stand-ins for VS Code and its language client.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import typescript from "typescript";

/** Activates the extension, and gives the options that it started its client with, and its commands. */
async function activate() {
  let started;
  const registered = {};
  const commands = {
    registerCommand: (name, run) => (registered[name] = run),
    executeCommand: (...call) => call,
  };
  class LanguageClient {
    constructor(_id, _name, _server, options) {
      this.start = () => (started = options);
    }
  }
  const modules = {
    vscode: { commands, workspace: { getConfiguration: () => ({ get: (_name, fallback) => fallback }) } },
    "vscode-languageclient/node": { LanguageClient },
  };
  const source = readFileSync(new URL("../src/extension.ts", import.meta.url), "utf8");
  const code = typescript.transpile(source, { module: "commonjs", target: "es2022" });
  const extension = {};
  new Function("require", "exports", code)((name) => modules[name], extension);
  await extension.activate({ subscriptions: [] });
  return { ...started, registered };
}

test("files and unsaved buffers are checked, and old copies are not", async () => {
  const { documentSelector } = await activate();
  for (const language of ["glsl", "gdshader"]) {
    // In VS Code, a filter that names no scheme matches every one.
    const isSelected = (scheme) =>
      documentSelector.some((filter) => filter.language === language && (filter.scheme ?? scheme) === scheme);
    assert.deepEqual(["file", "untitled", "git", "vscode-local-history"].filter(isSelected), ["file", "untitled"]);
  }
});

test("the palette's command lists the server's exports", async () => {
  const { registered } = await activate();
  const { contributes } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  const call = registered[contributes.commands[0].command]();
  assert.deepEqual(call, ["editor.action.sourceAction", { kind: "source.export.firebox", apply: "never" }]);
});
