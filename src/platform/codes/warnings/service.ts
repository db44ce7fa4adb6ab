// Warnings about what the service did with a job.
import { note } from "../entry.js";

export const STORAGE = {
  "not-kept": note("There was no room for what later jobs would build on.", "Free some room, and submit it again."),
};
