import { oneLine, type Cause } from '../runtime/conditions.ts';
import { containerOf, type Pod, type Termination } from './pod-state.ts';

/** Where the user changes things: the container's name and the spec's field for pod settings. */
export interface PodRole {
  container: string;
  settingsField: string;
}

const IMAGE_REASONS = ['ErrImagePull', 'ImagePullBackOff', 'ErrImageNeverPull', 'InvalidImageName'];
const ORDINARY_REASONS = ['ContainerCreating', 'PodInitializing'];

/** Why a pod has not started, as far as its own status tells. Nothing if it seems on its way. */
export function whyNotStarted(pod: Pod, { container, settingsField }: PodRole): Cause | undefined {
  const scheduling = pod.status?.conditions?.find(({ type }) => type === 'PodScheduled');
  if (scheduling?.status === 'False') {
    // What follows "preemption:" repeats the first part, node by node.
    const detail = clause(scheduling.message?.split(' preemption:')[0]);
    return {
      reason: scheduling.reason ?? 'Unschedulable',
      message: `A pod cannot be scheduled: ${detail}; add what is missing, or change the resources, volumes or placement in spec.${settingsField}`,
    };
  }
  const status = [...(pod.status?.initContainerStatuses ?? []), containerOf(pod, container)].find(
    (each) => each?.state?.waiting?.reason && !ORDINARY_REASONS.includes(each.state.waiting.reason),
  );
  const { reason, message } = status?.state?.waiting ?? {};
  if (!reason) return undefined;
  if (IMAGE_REASONS.includes(reason)) {
    return {
      reason,
      message: `The image ${status!.image} cannot be pulled (${reason}: ${clause(message)}); check its name and ${settingsField}.imagePullSecrets`,
    };
  }
  return {
    reason,
    message: `A pod cannot start (${reason}: ${clause(message)}); create what is missing, or correct spec.${settingsField}`,
  };
}

/** Refused pods and volumes that will not mount show nowhere but in Events. */
export function causeOfWarning(warning: Partial<Cause>, { settingsField }: PodRole): Cause {
  const { reason = 'Warning', message } = warning;
  return {
    reason,
    message: `A pod cannot start (${reason}: ${clause(message)}); create or allow what is missing, or correct spec.${settingsField}`,
  };
}

/** Some runtimes report a kill for memory only as exit code 137. V8 aborts when its heap is full. */
export function ranOutOfMemory({ reason, exitCode, message = '' }: Termination): boolean {
  return reason === 'OOMKilled' || exitCode === 137 || message.includes('heap out of memory');
}

/** Another program's message, made fit to stand inside one of ours. */
export function clause(text = 'no detail given'): string {
  return oneLine(text, 600).replace(/\.$/, '');
}
