// Failures of a job as a whole, of the service and of the command.
import { failure } from "../entry.js";

export const SERVICE = {
  "budget-too-small": failure("The budget ended before there was a result.", "Raise `budget`."),
  cancelled: failure("The job was cancelled before it had a result.", "Submit it again."),
  "check-failed": failure("The model failed `posterity model check`.", "Mend what the check lists."),
  "data-lost": failure("The service's copy of the job is missing or damaged.", "Submit the job again."),
  "internal-error": failure("Posterity itself failed.", "Report it, with the stack from the log."),
  "invalid-job": failure("A fault of the job showed only once it ran.", "Mend the field named."),
  "kills-workers": failure("Workers died again and again at one point.", "Read their logs, and check their memory."),
  refused: failure("The service refused the command's request.", "Check `POSTERITY_API_KEY`, and the message."),
  "store-full": failure("The service had no room for the job's work.", "Free some room, and submit it again."),
  "thread-crashed": failure("A thread exited or ran out of memory.", "Check the model, or ask for fewer draws."),
  unreachable: failure("The command could not reach the service.", "Check `--url`."),
};
