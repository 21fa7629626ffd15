import type { BackendType } from "../backend.ts";
import { FolderStore, type FolderOptions } from "./store.ts";

const nnfolder: BackendType<FolderOptions> = {
  remote: false,
  options: ({ z, path }) => z.strictObject({ directory: path, activeFile: path.optional() }),
  open: (options, context) => new FolderStore(options, context),
};

export default nnfolder;
