// What a store of numbered files does in a worker thread.
export { checkInside } from "../folders/bounds.ts";
export { makeFolder } from "../folders/durable.ts";
export { extendJournal } from "../folders/journal-file.ts";
export { highestNumber } from "./group-place.ts";
export { planSync } from "./plan.ts";
export { readArticles, readMessages } from "./read-articles.ts";
export { surveyFolder } from "./survey.ts";
export { acceptArticles, removeArticles, replaceArticle } from "./write-articles.ts";
export { makeGroupFolder, moveGroup, removeGroup, startGroup, unlistGroup } from "./write-groups.ts";
