// Starts `firebox lsp`, and puts its exports in the palette. Everything else is the server's.

import { commands, type ExtensionContext, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const setting = workspace.getConfiguration("firebox").get<string[]>("command", []);
  const [command = "firebox", ...args] = setting;
  // Other schemes, such as `git:`, are old copies of a file, whose errors are not the user's to mend.
  const documentSelector = ["glsl", "gdshader"].flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient("firebox", "firebox", { command, args }, { documentSelector });
  // The server lists its exports as code actions, and owns the name `firebox.export`.
  const filter = { kind: "source.export.firebox", apply: "never" };
  const listExports = () => commands.executeCommand("editor.action.sourceAction", filter);
  context.subscriptions.push(commands.registerCommand("firebox.listExports", listExports));
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
