// Only CommonJS can load a library both late and synchronously. A project of .lot files never pays for this one.
exports.loadMarkdownIt = () => require("markdown-it");
