#!/usr/bin/env node
import { Command } from "commander";
import { version } from "../config/version.ts";
import { codeOf, messageOf } from "../formats/errors.ts";
import { accessCommands } from "./commands/access.ts";
import { addCommand } from "./commands/add.ts";
import { completionCommands } from "./commands/completion.ts";
import { digestCommands } from "./commands/digest.ts";
import { draftCommands } from "./commands/drafts.ts";
import { gnusCommands } from "./commands/gnus.ts";
import { groupCommands } from "./commands/groups.ts";
import { listCommand } from "./commands/list.ts";
import { mailCommands } from "./commands/mail.ts";
import { markCommands } from "./commands/mark.ts";
import { nextCommands } from "./commands/next.ts";
import { parametersCommand } from "./commands/parameters.ts";
import { readCommand } from "./commands/read.ts";
import { scoreCommands } from "./commands/score.ts";
import { searchCommand } from "./commands/search.ts";
import { serveCommand } from "./commands/serve.ts";
import { splitCommands } from "./commands/split.ts";
import { syncCommands } from "./commands/sync.ts";
import { upkeepCommands } from "./commands/upkeep.ts";
import { writeCommands } from "./commands/write.ts";
import { warn } from "./output.ts";

const program = new Command("tidings")
  .description("Gathers your news, mail and feeds, and serves them to any client.")
  .version(version)
  .option("-c, --config <file>", "the configuration (default: $TIDINGS_CONFIG or ~/.config/tidings/config.yaml)")
  .option("--json", "print JSON")
  .configureHelp({
    showGlobalOptions: true,
    minWidthToWrap: 20,
    subcommandTerm: (command) => command.name(),
  })
  .showHelpAfterError("(add --help for usage)")
  .addHelpText(
    "after",
    `
Start the daemon with "tidings serve". Then, in another terminal:
  tidings read help:tidings
  tidings add https://example.org/feed.xml
  tidings groups

A GROUP is an id such as news:comp.lang.lisp, or just the name if only one
server has it, or just the server if it has only one group.`,
  );

for (const register of [
  serveCommand,
  accessCommands,
  addCommand,
  groupCommands,
  parametersCommand,
  gnusCommands,
  listCommand,
  readCommand,
  nextCommands,
  digestCommands,
  searchCommand,
  markCommands,
  writeCommands,
  draftCommands,
  mailCommands,
  syncCommands,
  scoreCommands,
  splitCommands,
  upkeepCommands,
  completionCommands,
]) {
  register(program);
}

// A pager or "head" that has seen enough closes the pipe.
process.stdout.on("error", (error) => {
  if (codeOf(error) !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  // The user wrote options, and knows of no query or body.
  warn(messageOf(error).replace(/^Bad (?:query|body): (\w+)[.\d]*:/, "$1:"));
  // By name, since what is loaded on demand has its own copy of the class.
  process.exit(error instanceof Error && error.name === "ConfigError" ? 2 : 1);
}
