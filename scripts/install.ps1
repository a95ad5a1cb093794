<#
.SYNOPSIS
Builds biqa from this clone and installs it as a .NET tool, in place of any earlier one.
.PARAMETER Folder
Where to install it. Left out, it is installed for this user.
#>
param([string] $Folder)

$place = @('--global')
if ($Folder) { $place = '--tool-path', (New-Item -ItemType Directory -Force $Folder -ErrorAction Stop).FullName }
$packages = Join-Path ([IO.Path]::GetTempPath()) ([IO.Path]::GetRandomFileName())

function Invoke-Dotnet {
  & dotnet @args
  if ($LASTEXITCODE -ne 0) { throw "dotnet $args failed." }
}

Push-Location (Split-Path $PSScriptRoot)
try {
  Invoke-Dotnet pack src/HyperIqa.Cli '-p:ThisPlatformOnly=true' --output $packages
  # Two commits can share a version, and then `dotnet tool` would keep the old one.
  & dotnet tool list biqa @place *> $null
  if ($LASTEXITCODE -eq 0) { Invoke-Dotnet tool uninstall biqa @place }
  Invoke-Dotnet tool install biqa @place --source $packages
}
finally {
  Pop-Location
  Remove-Item $packages -Recurse -ErrorAction Ignore
}
