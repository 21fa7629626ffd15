import type { BackendType } from "../backend.ts";
import { MboxStore, type MboxOptions } from "./store.ts";

const nnmbox: BackendType<MboxOptions> = {
  remote: false,
  options: ({ z, path }) => z.strictObject({ file: path, activeFile: path.optional() }),
  open: (options, context) => new MboxStore(options, context),
};

export default nnmbox;
