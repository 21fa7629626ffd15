import { codeOf, messageOf } from "../../formats/errors.ts";
import { limits, printBytes } from "../../formats/limits.ts";
import { SourceError } from "../source-error.ts";

export const TOO_LARGE = `it is larger than the limit of ${printBytes(limits.messageBytes)}`;

export function isMissing(error: unknown): boolean {
  return codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR";
}

/** Why a file could not be used, in words for the user. */
export function reasonOf(error: unknown): string {
  switch (codeOf(error)) {
    case "ENOENT":
      return "it does not exist (check the path, and that its disk is mounted)";
    case "ENOTDIR":
      return "a file is where a folder should be (check the path)";
    case "EACCES":
    case "EPERM":
      return "permission is denied (let the user who runs tidings read it)";
    case "ELOOP":
      return "its symbolic links form a loop";
    default:
      return messageOf(error);
  }
}

/** A store that cannot be reached may come back, so it is offline rather than gone. */
export function unreadable(what: string, cause: unknown): SourceError {
  return new SourceError(isMissing(cause) ? "offline" : "broken", `Cannot read ${what}: ${reasonOf(cause)}`, { cause });
}
