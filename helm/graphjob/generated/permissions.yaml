# Generated from operator/permissions.ts by `npm run crds`. Do not edit.
watched:
  - apiGroups:
      - graphjob.io
    resources:
      - graphjobs
    verbs:
      - get
      - list
      - watch
      - create
      - delete
  - apiGroups:
      - graphjob.io
    resources:
      - crongraphjobs
      - repostreams
    verbs:
      - get
      - list
      - watch
  - apiGroups:
      - graphjob.io
    resources:
      - graphjobs/status
      - crongraphjobs/status
      - repostreams/status
    verbs:
      - update
  - apiGroups:
      - graphjob.io
    resources:
      - graphjobs/finalizers
      - crongraphjobs/finalizers
      - repostreams/finalizers
    verbs:
      - update
  - apiGroups:
      - batch
    resources:
      - jobs
    verbs:
      - get
      - list
      - watch
      - create
      - patch
      - delete
  - apiGroups:
      - apps
    resources:
      - deployments
    verbs:
      - get
      - list
      - watch
      - create
      - patch
  - apiGroups:
      - ""
    resources:
      - services
    verbs:
      - get
      - list
      - watch
      - create
  - apiGroups:
      - ""
    resources:
      - podtemplates
    verbs:
      - get
      - list
      - watch
      - create
      - delete
  - apiGroups:
      - ""
    resources:
      - pods
    verbs:
      - list
      - watch
      - create
      - patch
  - apiGroups:
      - ""
    resources:
      - pods/log
    verbs:
      - get
  - apiGroups:
      - ""
    resources:
      - events
    verbs:
      - list
      - create
lease:
  - apiGroups:
      - coordination.k8s.io
    resources:
      - leases
    verbs:
      - get
      - create
      - update
