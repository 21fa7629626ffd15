import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

/** Writes a private file so that a crash or a power cut leaves either the old content or the new. */
export function replaceFile(file: string, content: string | Uint8Array): void {
  // Not "FILE.new", which could be the user's own.
  const draft = `${file}.tidings~`;
  try {
    // One that is left over would keep its mode, or lead elsewhere if it is a link.
    rmSync(draft, { force: true });
    writeFileSync(draft, content, { flag: "wx", mode: 0o600 });
    flush(draft);
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
  flush(dirname(file));
}

function flush(path: string): void {
  const descriptor = openSync(path, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
