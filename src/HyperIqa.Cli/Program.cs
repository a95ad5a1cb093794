using System.CommandLine;
using HyperIqa.Cli;

return Shell.Run(args, new RootCommand("Tells how good a photo looks to people, with no original to compare.")
{
});
