// Runs the extension against stand-ins for VS Code and its language client.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import typescript from "typescript";

/** Activates the extension, and gives the options that it started its client with. */
async function clientOptions() {
  let started;
  class LanguageClient {
    constructor(_id, _name, _server, options) {
      this.start = () => (started = options);
    }
  }
  const modules = {
    vscode: { workspace: { getConfiguration: () => ({ get: (_name, fallback) => fallback }) } },
    "vscode-languageclient/node": { LanguageClient },
  };
  const source = readFileSync(new URL("../src/extension.ts", import.meta.url), "utf8");
  const code = typescript.transpile(source, { module: "commonjs", target: "es2022" });
  const extension = {};
  new Function("require", "exports", code)((name) => modules[name], extension);
  await extension.activate();
  return started;
}

test("files and unsaved buffers are checked, and old copies are not", async () => {
  const { documentSelector } = await clientOptions();
  for (const language of ["glsl", "gdshader"]) {
    // In VS Code, a filter that names no scheme matches every one.
    const isSelected = (scheme) =>
      documentSelector.some((filter) => filter.language === language && (filter.scheme ?? scheme) === scheme);
    assert.deepEqual(["file", "untitled", "git", "vscode-local-history"].filter(isSelected), ["file", "untitled"]);
  }
});
