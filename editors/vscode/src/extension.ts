// Starts `firebox lsp`. Everything else is the server's.

import { workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(): Promise<void> {
  const setting = workspace.getConfiguration("firebox").get<string[]>("command", []);
  const [command = "firebox", ...args] = setting;
  // Other schemes, such as `git:`, are old copies of a file, whose errors are not the user's to mend.
  const documentSelector = ["glsl", "gdshader"].flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient("firebox", "firebox", { command, args }, { documentSelector });
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
