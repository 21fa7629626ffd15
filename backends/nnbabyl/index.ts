import { oneFileBackend } from "../local/mailbox/store.ts";

export default oneFileBackend("babyl");
