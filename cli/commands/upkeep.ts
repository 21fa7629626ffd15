import { resolve } from "node:path";
import type { Command } from "commander";
import { dataDirFor } from "../connect.ts";
import { counted, show } from "../output.ts";

const summary = ({ articles, groups, drafts }: Record<"articles" | "groups" | "drafts", number>): string =>
  `${counted(articles, "article")} in ${counted(groups, "group")}, and ${counted(drafts, "draft")}`;

export function upkeepCommands(program: Command): void {
  program
    .command("backup")
    .description("copy the data to a new folder; the daemon may be running")
    .argument("<folder>")
    .action(async (given: string, _options: unknown, command: Command) => {
      process.umask(0o077);
      const [folder, { backUp }] = [resolve(given), await import("../upkeep-alone.ts")];
      const contents = await backUp(dataDirFor(command), folder);
      show(command, { folder, ...contents }, () => [
        `Backed up ${summary(contents)} to ${folder}.`,
        "Your configuration, score files, scripts and local mail stores are not in it: back them up too.",
      ]);
    });

  program
    .command("restore")
    .description("go back to a backup, and set the present data aside; the daemon may be running")
    .argument("<folder>")
    .action(async (given: string, _options: unknown, command: Command) => {
      process.umask(0o077);
      const restored = await (await import("../upkeep-alone.ts")).restore(command, resolve(given));
      const { setAside, unqueued, tokens } = restored;
      show(command, restored, () => [
        `Restored ${summary(restored)}.`,
        ...(setAside === null ? [] : [`The data from before is in ${setAside}. Restore that to undo this.`]),
        ...unqueued.map((id) => `Draft ${id} was queued, and may have been sent since. It is a draft again.`),
        ...(tokens.length > 0 ? [`These read-only tokens are valid: ${tokens.join(", ")}.`] : []),
      ]);
    });

  program
    .command("doctor")
    .description("check the configuration, the store and each source; the exit status is 1 if there is a problem")
    .option("--repair", "set a damaged database aside, and build a new one from all that can be read")
    .action(async ({ repair = false }: { repair?: boolean }, command: Command) => {
      process.umask(0o077);
      const findings = await (await import("../doctor-alone.ts")).examine(command, repair);
      const problems = findings.filter(({ level }) => level === "problem").length;
      show(command, { ok: problems === 0, findings }, () => [
        ...findings.flatMap(({ level, subject, message, advice }) =>
          `${subject}: ${message}${advice === null ? "" : `\n${advice}`}`
            .split("\n")
            .map((line, index) => (index === 0 ? level : "").padEnd(9) + line),
        ),
        problems > 0 ? `${counted(problems, "problem")} found.` : "No problems found.",
      ]);
      if (problems > 0) process.exitCode = 1;
    });
}
