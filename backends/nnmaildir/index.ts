import type { BackendType } from "../backend.ts";
import { MaildirStore } from "./store.ts";

const nnmaildir: BackendType<{ directory: string }> = {
  remote: false,
  options: ({ z, path }) => z.strictObject({ directory: path }),
  open: ({ directory }, context) => new MaildirStore(directory, context),
};

export default nnmaildir;
