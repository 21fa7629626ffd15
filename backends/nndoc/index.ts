import type { BackendType } from "../backend.ts";
import { KINDS } from "./kinds.ts";
import { DocumentStore, type DocumentOptions } from "./store.ts";

const nndoc: BackendType<DocumentOptions> = {
  remote: false,
  options: ({ z, path }) => z.strictObject({ file: path, kind: z.enum(KINDS).optional() }),
  open: (options, context) => new DocumentStore(options, context),
};

export default nndoc;
