import { join } from "node:path";
import type { BackendType } from "../backend.ts";
import { NumberedStore } from "../local/numbered/store.ts";

const nnml: BackendType<{ directory: string }> = {
  remote: false,
  options: ({ z, path }) => z.strictObject({ directory: path }),
  open: ({ directory }, context) =>
    new NumberedStore({ root: directory, activeFile: join(directory, "active"), writable: true }, context),
};

export default nnml;
