using System.Runtime.CompilerServices;

// Programs that were compiled against version 0.1 look for it in this assembly.
[assembly: TypeForwardedTo(typeof(HyperIqa.QualityModel))]
