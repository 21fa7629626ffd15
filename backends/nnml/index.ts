import { join } from "node:path";
import type { BackendType } from "../backend.ts";
import { NumberedStore } from "../local/numbered/store.ts";

const nnml: BackendType<{ directory: string }> = {
  remote: false,
  options: ({ z, path }) => z.strictObject({ directory: path }),
  open: ({ directory }, context) => new NumberedStore(directory, join(directory, "active"), context),
};

export default nnml;
