# Like OpenShift's restricted SCC, which allows only the ids of the namespace's own range, together
# with a rule that every Job, PodTemplate and executor's pod names its team.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata: { name: restricted-scc }
spec:
  matchConstraints:
    resourceRules:
      - apiGroups: ['', batch]
        apiVersions: [v1]
        operations: [CREATE]
        resources: [pods, podtemplates, jobs]
  validations:
    - message: the team label is required
      expression: object.metadata.?labels.team.hasValue()
    - message: only ids from the namespace's range are allowed
      expression: >-
        object.kind != 'Pod' ||
        (object.spec.containers + object.spec.?initContainers.orValue([]) + [object.spec]).all(part,
          ['runAsUser', 'runAsGroup', 'fsGroup'].all(id,
            part.?securityContext[?id].orValue(1000680000) >= 1000680000))
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata: { name: restricted-scc }
spec:
  policyName: restricted-scc
  validationActions: [Deny]
  matchResources:
    namespaceSelector:
      matchLabels: { test.graphjob.io/policy: restricted-scc }
