// Prints the report of the largest job, with its argument repeated to fill every name.
// It is a process of its own because arithmetic inside jest's sandbox is many times slower.
import { LIMITS } from '../../api/limits.ts';
import { drawReport } from '../../report/report.ts';
import { largestReport } from './generated-report.ts';

const text = ''.padEnd(LIMITS.idBytes, process.argv[2]);
process.stdout.write(drawReport(largestReport(LIMITS, text)).html);
