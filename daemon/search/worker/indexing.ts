// What the one worker that writes the index does. Background searches run here too, out of the way of users' own.
export { matching } from "./find.ts";
export { create, resume } from "./index-file.ts";
export { turnover } from "./turnover.ts";
export { dropStrays, unreadableAfter, update } from "./write.ts";
