import type { BackendType } from "../backend.ts";
import { NumberedStore } from "../local/numbered/store.ts";

const nndir: BackendType<{ directory: string }> = {
  remote: false,
  options: ({ z, path }) => z.strictObject({ directory: path }),
  open: ({ directory }, context) => new NumberedStore({ root: directory, single: true }, context),
};

export default nndir;
