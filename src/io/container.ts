// What the container that this process runs in may use.
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';

function cgroupFile(name: string): string {
  try {
    return readFileSync(`/sys/fs/cgroup/${name}`, 'utf8').trim();
  } catch {
    return '';
  }
}

/** Node 20 does not know of a CPU quota. */
export function availableCores(): number {
  const text = cgroupFile('cpu.max') || `${cgroupFile('cpu/cpu.cfs_quota_us')} ${cgroupFile('cpu/cpu.cfs_period_us')}`;
  const [quota, period] = text.split(' ').map(Number);
  return Math.min(availableParallelism(), quota > 0 && period > 0 ? Math.ceil(quota / period) : Infinity);
}

/** Where there is no limit, Node gives nothing, 0 or a huge number, by its version. */
export function containerMemory(): number | undefined {
  const bytes = process.constrainedMemory();
  return bytes && bytes <= totalmem() ? bytes : undefined;
}
