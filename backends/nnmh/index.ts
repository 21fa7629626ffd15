import type { BackendType } from "../backend.ts";
import { NumberedStore } from "../local/numbered/store.ts";

const nnmh: BackendType<{ directory: string }> = {
  remote: false,
  options: ({ z, path }) => z.strictObject({ directory: path }),
  open: ({ directory }, context) => new NumberedStore({ root: directory, everyFolder: true, writable: true }, context),
};

export default nnmh;
