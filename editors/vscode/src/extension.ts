// Starts `firebox lsp`. Everything else is the server's.

import { workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(): Promise<void> {
  const setting = workspace.getConfiguration("firebox").get<string[]>("command", []);
  const [command = "firebox", ...args] = setting;
  const documentSelector = [{ language: "glsl" }, { language: "gdshader" }];
  client = new LanguageClient("firebox", "firebox", { command, args }, { documentSelector });
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
