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
    case "ENOSPC":
    case "EDQUOT":
      return "the disk of the data folder has no room for it (make room)";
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

const WRITE_REASONS = new Map([
  ["ENOSPC", "the disk is full (make room and try again)"],
  ["EDQUOT", "the disk quota is used up (make room and try again)"],
  ["EFBIG", "it would grow past the largest size that the system allows"],
  ["EROFS", "its disk is mounted read-only"],
  ["EACCES", "permission is denied (let the user who runs tidings write to it and to its folder)"],
  ["EPERM", "permission is denied (let the user who runs tidings write to it and to its folder)"],
]);

export function writeReasonOf(error: unknown): string {
  return WRITE_REASONS.get(codeOf(error) ?? "") ?? reasonOf(error);
}

/** Names the file in a failure to write. A `SourceError` has said all that already. */
export function unwritable(what: string, cause: unknown): SourceError {
  if (cause instanceof SourceError) return cause;
  return new SourceError(isMissing(cause) ? "offline" : "refused", `Cannot write ${what}: ${writeReasonOf(cause)}`, {
    cause,
  });
}
