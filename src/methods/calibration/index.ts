import type { Method } from "../../method-runtime/method.js";
import { scoreCalibration } from "./score-calibration.js";

export const calibrationMethods: Method[] = [scoreCalibration];
