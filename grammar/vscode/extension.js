const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("wellcited").get("command");
  client = new LanguageClient(
    "wellcited",
    { command, args: ["lsp"] },
    {
      documentSelector: [{ scheme: "file", language: "wellcited" }],
      synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.rules") },
    },
  );
  return client.start();
};

exports.deactivate = () => client?.stop();
