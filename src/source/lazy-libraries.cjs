// Only CommonJS can load a library both late and synchronously. A project of .lot files never pays for these.
exports.loadMarkdownIt = () => require("markdown-it");
exports.loadPythonParser = () => require("@lezer/python").parser;
exports.loadYaml = () => require("yaml");
