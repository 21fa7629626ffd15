import { realpathSync } from "node:fs";
import { join, sep } from "node:path";
import { excerpt } from "../../../formats/errors.ts";
import { SourceError } from "../../source-error.ts";

/** The longest name of a file, less the dot that Maildir++ adds. */
const NAME_BYTES = 254;

/** Refuses a name that could not be a folder of the store, or that Emacs would take for a home folder. */
export function checkGroupName(name: string): void {
  const fault = faultOf(name);
  if (fault) throw new SourceError("refused", `${excerpt(name)} cannot name a group: ${fault}`, { permanent: true });
}

function faultOf(name: string): string | undefined {
  if (name.trim() === "") return "it is empty";
  if (/[\p{Cc}\p{Cs}]/u.test(name)) return "it has a control character";
  if (/[/\\]/.test(name)) return "it has a slash (put a dot between the parts)";
  if (name.split(".").includes("")) return "it has a dot at one end, or two in a row";
  if (name.startsWith("~")) return "it starts with ~";
  return Buffer.byteLength(name) > NAME_BYTES ? `it is longer than ${NAME_BYTES} bytes` : undefined;
}

/** A link may lead a reader out of the store, but never a writer. */
export function checkInside(root: string, folder: string): void {
  if (join(realpathSync(folder), sep).startsWith(join(realpathSync(root), sep))) return;
  throw new SourceError(
    "refused",
    `${folder} is a link that leads out of ${root}, so it is only read: add its target as a server to write there`,
    { permanent: true },
  );
}
