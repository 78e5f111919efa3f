// Runs the four checks side by side, and prints each one's output in one piece.
import { exec } from "node:child_process";

const CHECKS = ["eslint .", "tsc", "npm run -s layers", "prettier --check --log-level warn ."];

for (const command of CHECKS)
  exec(command, { maxBuffer: Infinity }, (error, stdout, stderr) => {
    process.stdout.write(stdout + stderr);
    if (!error) return;
    console.log(`"${command}" found a problem.`);
    process.exitCode = 1;
  });
