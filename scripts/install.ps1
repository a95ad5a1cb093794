<#
.SYNOPSIS
Builds biqa from this clone and installs it, in place of any earlier one.
.PARAMETER Folder
Where to install it. Left out, it is installed for this user.
.PARAMETER ScoreOnly
Leaves libtorch out: a small tool that scores on the CPU, and does not train.
.PARAMETER Cuda
Takes the libtorch for NVIDIA GPUs, a download of several gigabytes.
#>
[CmdletBinding()]
param([string] $Folder, [switch] $ScoreOnly, [switch] $Cuda)

if ($ScoreOnly -and $Cuda) { throw 'Pass -ScoreOnly or -Cuda, not both.' }

$isGlobal = -not $Folder
if ($isGlobal) {
  $userFolder = if ($env:DOTNET_CLI_HOME) { $env:DOTNET_CLI_HOME } else { $HOME }
  $Folder = Join-Path $userFolder '.dotnet/tools'
}
$Folder = (New-Item -ItemType Directory -Force $Folder -ErrorAction Stop).FullName
$place = @('--tool-path', $Folder)
if ($isGlobal) { $place = @('--global') }
$cudaFolder = Join-Path $Folder '.biqa-cuda'
$cudaLauncher = Join-Path $Folder 'biqa.cmd'

function Invoke-Dotnet {
  & dotnet @args
  if ($LASTEXITCODE -ne 0) { throw "dotnet $args failed." }
}

# Two commits can share a version, and then `dotnet tool` would keep the old one.
function Remove-Earlier {
  # Windows PowerShell would stop at what `dotnet tool list` writes to standard error.
  $ErrorActionPreference = 'Continue'
  foreach ($package in 'biqa', 'biqa-score-only') {
    & dotnet tool list $package @place *> $null
    if ($LASTEXITCODE -eq 0) { Invoke-Dotnet tool uninstall $package @place }
  }
  if (Test-Path -LiteralPath $cudaFolder) {
    Remove-Item -LiteralPath $cudaFolder -Recurse -Force -ErrorAction Stop
    Remove-Item -LiteralPath $cudaLauncher -ErrorAction Ignore
  }
}

# It is built beside its place, so that an earlier one goes only when the new one is whole.
$built = Join-Path $Folder ".biqa-new.$([IO.Path]::GetRandomFileName())"
Push-Location -LiteralPath (Split-Path $PSScriptRoot)
try {
  if ($Cuda) {
    # A tool's package would hold its gigabytes twice more, so this one is a plain folder.
    Invoke-Dotnet publish src/HyperIqa.Cli '-p:TorchBackend=cuda' --output $built
    Remove-Earlier
    Move-Item -LiteralPath $built $cudaFolder -ErrorAction Stop
    Set-Content -LiteralPath $cudaLauncher '@"%~dp0.biqa-cuda\biqa.exe" %*' -Encoding Ascii -ErrorAction Stop
  }
  else {
    $backend, $package = if ($ScoreOnly) { 'none', 'biqa-score-only' } else { 'cpu', 'biqa' }
    Invoke-Dotnet pack src/HyperIqa.Cli "-p:TorchBackend=$backend" '-p:ThisPlatformOnly=true' --output $built
    Remove-Earlier
    Invoke-Dotnet tool install $package @place --source $built
  }
}
finally {
  Pop-Location
  Remove-Item -LiteralPath $built -Recurse -Force -ErrorAction Ignore
}

function Format-Quoted([string] $Text) { "'" + $Text.Replace("'", "''") + "'" }

# What a new shell will have. This script changes none of the user's settings.
function Get-Saved([string] $Name) {
  'User', 'Machine' | ForEach-Object { [Environment]::GetEnvironmentVariable($Name, $_) } | Where-Object { $_ }
}

$commands = @()
if (((Get-Saved 'Path') -split ';' | ForEach-Object { $_.TrimEnd('\') }) -notcontains $Folder.TrimEnd('\')) {
  $value = "$(Format-Quoted "$Folder;") + [Environment]::GetEnvironmentVariable('Path', 'User')"
  $commands += "[Environment]::SetEnvironmentVariable('Path', $value, 'User')"
}

# Without DOTNET_ROOT, a program finds .NET only where Microsoft's installer for all users puts it.
$dotnetRoot = @(& dotnet --list-sdks) -match '^10\.' -replace '^[^[]*\[(.*).sdk\]$', '$1' | Select-Object -Last 1
if ($dotnetRoot -ne "$env:ProgramFiles\dotnet" -and (Get-Saved 'DOTNET_ROOT') -notcontains $dotnetRoot) {
  $commands += "[Environment]::SetEnvironmentVariable('DOTNET_ROOT', $(Format-Quoted $dotnetRoot), 'User')"
}

$rootBefore = $env:DOTNET_ROOT
try {
  $env:DOTNET_ROOT = $dotnetRoot
  & (Join-Path $Folder 'biqa') doctor
}
finally {
  $env:DOTNET_ROOT = $rootBefore
}
if ($commands) { Write-Host "`nTo run biqa by name, run this line and open a new shell:`n  $($commands -join '; ')" }
exit $LASTEXITCODE
