# Teaches Argo CD the health of the three kinds:
#   kubectl patch configmap argocd-cm --namespace argocd --patch-file helm/argocd-health.yaml
data:
  resource.customizations.health.graphjob.io_GraphJob: &check |
    local status = obj.status or {}
    local conditions = {}
    for _, condition in ipairs(status.conditions or {}) do
      conditions[condition.type] = condition
    end
    local ready, stalled = conditions.Ready, conditions.Stalled
    if ready == nil or status.observedGeneration ~= obj.metadata.generation then
      return { status = "Progressing", message = "Waiting for the GraphJob operator" }
    end
    local health = "Progressing"
    if ready.reason == "Suspended" then
      health = "Suspended"
    elseif ready.status == "True" then
      health = "Healthy"
    elseif stalled ~= nil and stalled.status == "True" then
      health = "Degraded"
    end
    return { status = health, message = ready.message }
  resource.customizations.health.graphjob.io_CronGraphJob: *check
  resource.customizations.health.graphjob.io_RepoStream: *check
