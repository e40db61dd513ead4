// The hooks and CI jobs that `lot init` writes. `folder` is the project's path from the root of its repository.
import { indented } from "../base/text.js";

export function renderPreCommitConfig(folder: string): string {
  return `# Turn these on with \`pre-commit install\`. They run the \`lot\` on your PATH.
repos:
  - repo: local
    hooks:
      - id: lot-fmt
        name: lot fmt
        entry: lot fmt --force-exclude
        language: system
        require_serial: true
        files: ${yamlText(filePattern(folder, String.raw`\.(lot|lotnb|lotnb\.md)`))}
      - id: lot-lint
        name: lot lint
        entry: lot lint${folder === "." ? "" : `\n        args: [${JSON.stringify(folder)}]`}
        language: system
        pass_filenames: false
        files: ${yamlText(filePattern(folder, String.raw`(\.(lot|lotnb|lotnb\.md|py)|lot\.(config|baseline)\.json|AGENTS\.md)`))}
`;
}

function filePattern(folder: string, ending: string): string {
  return `(?i)${folder === "." ? "" : `^${folder.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}/.*`}${ending}$`;
}

export interface JobFacts {
  readonly folder: string;
  readonly hasTests: boolean;
}

const PACKAGE_NOTE = "to where lot comes from: a tarball made by `npm pack`, as ./path or a URL, or a git URL.";

const ALLOWED = `# Give this job no secrets: \`lot test\` runs the checkout's Python.
# In a job that plans or deploys, list its brokers here, and the variables that may go to them.
LOT_ALLOWED_BROKERS: ""
LOT_ALLOWED_VARIABLES: ""`;

// Without --install-links, npm cannot install from a git URL globally. npm 12 takes no URL unless it is allowed.
const INSTALL =
  'npm install --global --install-links --allow-git=root --allow-remote=root "${LOT_PACKAGE:?Set the CI variable LOT_PACKAGE.}"';

export function renderGithubWorkflow({ folder, hasTests }: JobFacts): string {
  const place = folder === "." ? "" : ` ${shellWord(folder)}`;
  return `# Set the repository variable LOT_PACKAGE
# ${PACKAGE_NOTE}
name: LoT
on: [push, pull_request]
permissions:
  contents: read
jobs:
  lot:
    runs-on: ubuntu-latest
    env:
${indented(ALLOWED, "      ")}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          package-manager-cache: false
      - run: ${INSTALL}
        env:
          LOT_PACKAGE: \${{ vars.LOT_PACKAGE }}
      - run: ${yamlText(`lot lint --format github${place}`)}
      - run: ${yamlText(`lot fmt --check${place}`)}
      ${hasTests ? "" : "# Once there are scenarios:\n      # "}- run: ${yamlText(`lot test${place}`)}
`;
}

export function renderGitlabJob({ folder, hasTests }: JobFacts, stage: string): string {
  const place = folder === "." ? "" : ` ${shellWord(folder)}`;
  return `# Set the CI/CD variable LOT_PACKAGE
# ${PACKAGE_NOTE}
lot:
  stage: ${JSON.stringify(stage)}
  image: node:24
  variables:
${indented(ALLOWED, "    ")}
  script:
    - ${INSTALL}
    - ${yamlText(`lot lint --format gitlab -o lot-quality.json${place} || true`)}
    - ${yamlText(`lot lint${place}`)}
    - ${yamlText(`lot fmt --check${place}`)}
    ${hasTests ? "" : "# Once there are scenarios:\n    # "}- ${yamlText(`lot test${place}`)}
  artifacts:
    when: always
    reports:
      codequality: lot-quality.json
`;
}

export function shellWord(word: string): string {
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

function yamlText(text: string): string {
  return /: | #/.test(text) ? JSON.stringify(text) : text;
}
