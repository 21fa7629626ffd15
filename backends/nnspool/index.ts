import type { BackendType, Batch } from "../backend.ts";
import { NumberedStore } from "../local/numbered/store.ts";

/** Articles leave a news spool because its server expires them. */
class Spool extends NumberedStore {
  override async *changes(group: string, cursor: string | null, signal: AbortSignal): AsyncGenerator<Batch> {
    for await (const { gone = [], ...batch } of super.changes(group, cursor, signal)) yield { ...batch, expired: gone };
  }
}

const nnspool: BackendType<{ directory: string; activeFile?: string | undefined }> = {
  remote: false,
  options: ({ z, path }) => z.strictObject({ directory: path, activeFile: path.optional() }),
  open: ({ directory, activeFile }, context) => new Spool({ root: directory, activeFile }, context),
};

export default nnspool;
